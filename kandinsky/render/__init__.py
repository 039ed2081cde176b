"""Pictures: one scene description, and a writer for each file format."""
