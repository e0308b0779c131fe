"""Work that takes many runs of one plant: replications, the search for countermeasures, and promises."""
