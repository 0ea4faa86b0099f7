test('api-misuse', find_program('python3'),
     args: ['-B', files('misuse.py'), libmaxwell2d, meson.project_source_root() / 'include'],
     suite: 'api', env: test_env, timeout: 300)
