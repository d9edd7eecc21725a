"""The kinds of stage of which a train is made."""
