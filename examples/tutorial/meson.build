# The test `manual` runs these, as docs/tutorial.md does.
tutorial_programs = []
foreach name : [
  '01-lshape', '02-materials', '03-source', '04-adaptivity', '05-compose-a-method', '06-waveguide',
]
  tutorial_programs += executable(name, name + '.c', dependencies: [maxwell2d_dep, math_dep])
endforeach
tutorial_programs += executable('07-bend-loss', '07-bend-loss.c', dependencies: [plot_dep, plot_deps])
