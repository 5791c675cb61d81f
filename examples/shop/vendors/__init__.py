"""A client for each vendor. The credentials come from the variables that mockmail run sets."""
