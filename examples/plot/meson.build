plot_deps = [
  dependency('cairo', required: get_option('examples'), disabler: true, include_type: 'system'),
  maxwell2d_dep,
  math_dep,
  petsc_deps,
]

plot_library = static_library(
  'plot',
  files(
    'axes.c', 'chart.c', 'colour.c', 'edges.c', 'field_panel.c', 'gnuplot.c', 'mesh_panel.c',
    'output.c', 'pen.c', 'picture.c', 'raster.c', 'view.c', 'zoom.c',
  ),
  dependencies: plot_deps,
)

plot_dep = declare_dependency(
  link_with: plot_library,
  include_directories: include_directories('.'),
  dependencies: maxwell2d_dep,
)
