"""What a shop needs of a design: data sheets, outlines, a section, a list of parts and solids."""
