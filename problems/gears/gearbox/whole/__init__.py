"""The gears of a gearbox on their shafts and bearings, rated and searched as a whole."""
