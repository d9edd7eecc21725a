"""Published problems on which the general search is measured. None of them is a drive of ours."""
