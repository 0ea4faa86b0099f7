public_include = include_directories('.')
install_headers('maxwell2d.h')
install_subdir('maxwell2d', install_dir: get_option('includedir'))
