"""One module a publication. `results(context)` gives our value for each published key."""
