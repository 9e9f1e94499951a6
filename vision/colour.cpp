// Keeps the vision target linkable until it has sources.
