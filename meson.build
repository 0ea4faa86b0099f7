project(
  'libmaxwell2d', 'c',
  version: '1.1.0',
  license: 'BSD-2-Clause',
  meson_version: '>= 0.61',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'],
)

cc = meson.get_compiler('c')
add_project_arguments('-D_XOPEN_SOURCE=700', language: 'c')
add_project_arguments(
  cc.get_supported_arguments(
    '-Wno-missing-field-initializers', # members left out are zero by design
    '-Wshadow', '-Wvla', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wformat=2',
    # Non-finite values are refused where they enter, so the kernels need not handle them.
    '-fno-math-errno', '-fcx-limited-range',
  ),
  language: 'c',
)

math_dep = cc.find_library('m')
test_env = {
  'OPENBLAS_NUM_THREADS': '1',
  'OMPI_ALLOW_RUN_AS_ROOT': '1',
  'OMPI_ALLOW_RUN_AS_ROOT_CONFIRM': '1',
  'OMPI_MCA_rmaps_base_oversubscribe': '1',
  'PRTE_MCA_rmaps_default_mapping_policy': ':oversubscribe', # the same for Open MPI 5
}

subdir('include')
subdir('lib')
subdir('pkgconfig')
subdir('examples')
subdir('tests')
