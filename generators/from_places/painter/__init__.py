"""The painter: terrain and art from crops of the inputs. It tiles built maps, and redraws parts of any."""
