"""VTK. Its XML and legacy readers fill one model, and share the rules of the family `vtk`."""
