# Gmsh is loaded on first use, so the build needs only its header and the name of its library.
gmsh_library = cc.find_library('gmsh', has_headers: 'gmshc.h', required: get_option('gmsh'))
have_gmsh = gmsh_library.found()
config.set10('M2D_HAVE_GMSH', have_gmsh)
gmsh_sources = files('element_type.c', 'import.c', 'sources.c')
if not have_gmsh
  subdir_done()
endif

# The SDK's soname carries the major and the minor version of its API.
gmsh_version = []
foreach part : ['MAJOR', 'MINOR']
  gmsh_version += cc.get_define('GMSH_API_VERSION_' + part, prefix: '#include <gmshc.h>')
endforeach
assert('.'.join(gmsh_version).version_compare('>= 4.8'), 'Gmsh 4.8 or later is needed')
if gmsh_version != ['4', '8']
  warning('Only Gmsh 4.8 passes all tests; see "Later versions of Gmsh" in docs/meshes.md')
endif
gmsh_soname = 'libgmsh.so.' + '.'.join(gmsh_version)
gmsh_path = run_command(cc.cmd_array(), '-print-file-name=' + gmsh_soname, check: false).stdout().strip()
config.set_quoted('M2D_GMSH_SONAME', gmsh_soname)
config.set_quoted('M2D_GMSH_PATH', gmsh_path)

library_deps += cc.find_library('dl', required: false)
gmsh_sources += files(
  'copy.c', 'curves.c', 'draft.c', 'file.c', 'knots.c', 'mesher.c', 'model.c', 'outline.c',
  'parameters.c', 'physical.c', 'polygon.c', 'read_cad.c', 'read_msh.c', 'run_geo.c', 'scanner.c',
  'script.c', 'sdk.c', 'session.c', 'sizing.c', 'token.c', 'vet.c',
)
