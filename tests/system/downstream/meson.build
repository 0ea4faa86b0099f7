project('demo', 'c')

# The installed library, or the subproject if subprojects/maxwell2d.wrap gives its git URL.
maxwell2d = dependency('maxwell2d', default_options: ['examples=disabled', 'tests=disabled'])

# demo.c is the first program of the README.
executable('demo', 'demo.c', dependencies: maxwell2d)
