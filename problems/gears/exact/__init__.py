"""The exact search of one pair of gears, which every gear problem with a proof shares."""
