"""The painter's last step: art for a laid-out map, in which every tile has neighbours that the corpus gives it."""
