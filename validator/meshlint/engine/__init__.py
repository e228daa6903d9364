"""What all formats share. Nothing here names a format."""
