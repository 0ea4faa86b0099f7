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
foreach entry : run_command('find', '.', '-mindepth', '1', '-maxdepth', '1', '-name', '*-20??*',
                            '!', '-name', '*.csv', '-printf', '%P ', check: true).stdout().split()
  name = fs.stem(entry)
  sources = run_command('find', entry, '-name', '*.c', check: true).stdout().split()
  values = fs.is_dir(entry) ? entry / 'printed.csv' : name + '.csv'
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
