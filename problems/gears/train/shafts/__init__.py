"""The shafts and bearings of a train's parallel stages."""
