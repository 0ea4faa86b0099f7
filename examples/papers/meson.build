# One program per paper: <name>.c with its printed values in <name>.csv, or the C files of the
# folder <name> with printed.csv.
fs = import('fs')

paper_include = include_directories('common')
paper_common = static_library(
  'paper',
  files('common/chart.c', 'common/options.c', 'common/paper.c', 'common/record.c',
        'common/table.c', 'common/tolerance.c'),
  dependencies: [maxwell2d_dep, plot_dep, math_dep],
)

paper_programs = {}
papers = {
  'bonito-guermond-2011': files(
    'bonito-guermond-2011.c',
  ),
  'brenner-gedicke-sung-2013': files(
    'brenner-gedicke-sung-2013/examples.c', 'brenner-gedicke-sung-2013/figures.c',
    'brenner-gedicke-sung-2013/main.c', 'brenner-gedicke-sung-2013/study.c',
  ),
  'duan-ma-zou-2021': files(
    'duan-ma-zou-2021/classical.c', 'duan-ma-zou-2021/enforced.c', 'duan-ma-zou-2021/main.c',
    'duan-ma-zou-2021/square.c',
  ),
  'duan-tan-yang-you-2018': files(
    'duan-tan-yang-you-2018/agreement.c', 'duan-tan-yang-you-2018/exact.c',
    'duan-tan-yang-you-2018/grid.c', 'duan-tan-yang-you-2018/main.c',
  ),
  'nkemzi-nkeck-2020': files(
    'nkemzi-nkeck-2020/experiment.c', 'nkemzi-nkeck-2020/main.c',
  ),
}
foreach name, sources : papers
  values = fs.is_dir(name) ? name / 'printed.csv' : name + '.csv'
  lines = fs.is_file(values) ? fs.read(values).replace('"', '\\"').split('\n') : []
  printed = configure_file(input: 'common/printed.c.in', output: name + '-printed.c',
                           configuration: {'LINES': '",\n"'.join(lines)})
  program = executable(
    name, sources, printed,
    include_directories: paper_include,
    link_with: paper_common,
    dependencies: [maxwell2d_dep, plot_dep, math_dep],
  )
  paper_programs += {name: program}
  if have_gmsh or name != 'bonito-guermond-2011' # its meshes come from Gmsh
    test(name, program, suite: 'papers', env: test_env, timeout: 900)
  endif
endforeach
