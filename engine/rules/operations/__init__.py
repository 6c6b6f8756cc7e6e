"""The actions of Market Operations and of the instructor, and their audit trail."""
