# pre-commit has no type tags for these extensions, and hides a passing hook's warnings unless it is verbose.
# meshlint starts its own workers, so the hooks are serial.
- id: meshlint
  name: meshlint
  description: Validate scientific geometry files.
  entry: meshlint check --skip-unknown
  language: python
  files: (?i)\.(jvx|xit|xml|pef|ndskl|ndnet|nd|asciipairs|ndfield_ascii|ascii|vtk|p?vt[upisr]|pvd|vtm|vtp[dc]|vthb|series|vtkhdf|hdf|xd?mf|msh|stl|obj|ply)(\.gz|\.xz|\.bz2|\.zip)?$
  verbose: true
  require_serial: true

- id: meshlint-fix
  name: meshlint --fix
  description: Validate scientific geometry files, and make the repairs that cannot change their meaning.
  entry: meshlint check --skip-unknown --fix
  language: python
  files: (?i)\.(jvx|xit|xml|pef|ndskl|ndnet|nd|asciipairs|ndfield_ascii|ascii|vtk|p?vt[upisr]|pvd|vtm|vtp[dc]|vthb|series|vtkhdf|hdf|xd?mf|msh|stl|obj|ply)(\.gz|\.xz|\.bz2|\.zip)?$
  verbose: true
  require_serial: true
