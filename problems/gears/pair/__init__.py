"""One pair of gears: the problem `gear-pair`."""
