# Gmsh is loaded on first use, so the build needs only its header and the name of its library.
# PyPI's Gmsh has no libgmsh.so, but only the file that carries the version of its API.
fs = import('fs')
gmsh_dir = get_option('gmsh_dir')
assert(gmsh_dir == '' or fs.is_file(gmsh_dir / 'include/gmshc.h') and fs.is_absolute(gmsh_dir),
       'gmsh_dir must be an absolute path that holds include/gmshc.h')
gmsh_cflags = gmsh_dir == '' ? [] : ['-isystem' + gmsh_dir / 'include']
gmsh_path = ''
if cc.has_header('gmshc.h', args: gmsh_cflags, required: get_option('gmsh'))
  gmsh_version = []
  foreach part : ['MAJOR', 'MINOR']
    gmsh_version += cc.get_define('GMSH_API_VERSION_' + part, prefix: '#include <gmshc.h>', args: gmsh_cflags)
  endforeach
  assert('.'.join(gmsh_version).version_compare('>= 4.8'), 'Gmsh 4.8 or later is needed')
  gmsh_soname = 'libgmsh.so.' + '.'.join(gmsh_version)
  places = gmsh_dir == '' ? [] : [gmsh_dir / 'lib' / gmsh_soname, gmsh_dir / 'lib64' / gmsh_soname]
  foreach word : get_option('c_link_args')
    places += word.startswith('-L') ? word.substring(2) / gmsh_soname : []
  endforeach
  places += run_command(cc.cmd_array(), '-print-file-name=' + gmsh_soname, check: false).stdout().strip()
  places += '/usr/local/lib' / gmsh_soname
  foreach place : places
    if gmsh_path == '' and fs.is_absolute(place) and fs.is_file(place)
      gmsh_path = place
    endif
  endforeach
  assert(gmsh_path != '' or not get_option('gmsh').enabled(),
         gmsh_soname + ' is missing; name the folder of its SDK with -Dgmsh_dir')
endif

have_gmsh = gmsh_path != ''
config.set10('M2D_HAVE_GMSH', have_gmsh)
summary('Gmsh', have_gmsh ? '.'.join(gmsh_version) : false, bool_yn: true, section: 'Mesh input')
gmsh_sources = files('element_type.c', 'import.c', 'sources.c')
if not have_gmsh
  if get_option('gmsh').auto()
    warning('No Gmsh SDK: no files, scripts or polygons can be read. Install it, or set -Dgmsh_dir')
  endif
  subdir_done()
endif
config.set_quoted('M2D_GMSH_SONAME', gmsh_soname)
config.set_quoted('M2D_GMSH_PATH', gmsh_path)

library_deps += [cc.find_library('dl', required: false), declare_dependency(compile_args: gmsh_cflags)]
gmsh_sources += files(
  'copy.c', 'curves.c', 'draft.c', 'file.c', 'knots.c', 'mesher.c', 'model.c', 'outline.c',
  'parameters.c', 'physical.c', 'polygon.c', 'read_cad.c', 'read_msh.c', 'run_geo.c', 'scanner.c',
  'script.c', 'sdk.c', 'session.c', 'sizing.c', 'token.c', 'vet.c',
)
