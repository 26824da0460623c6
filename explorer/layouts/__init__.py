"""A plan's layouts: as files, as rows of picks, as samples and as DataFrames."""
