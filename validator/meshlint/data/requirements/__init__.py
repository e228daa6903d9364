"""What a project needs of its meshes beyond their format: the tables `[[require]]` of the configuration."""
