"""The problem `planetary-stage`, and the relations of a planetary stage and its bearings."""
