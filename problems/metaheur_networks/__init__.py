"""Networks as planners have them: readers, writers and maps, shared by the network problems."""
