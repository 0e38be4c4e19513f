"""The painter's last step: art for a laid-out map, in which tiles have the neighbours of the corpus."""
