# One line per method, in the order shown to users: NAME and the files that define NAME_method.
methods = [
  ['auto', files('auto.c')],
  ['nedelec', files('nedelec.c')],
  ['gauss', files('gauss/checks.c', 'gauss/forms.c', 'gauss/gauss.c', 'gauss/source.c',
                  'gauss/verdict.c', 'gauss/weights.c')],
  ['mixed_h1', files('nodal/mixed_h1.c')],
  ['lagrange', files('nodal/lagrange.c')],
  ['hodge', files('hodge/estimators.c', 'hodge/forms.c', 'hodge/hodge.c',
                  'hodge/irrotational.c', 'hodge/solenoidal.c')],
  ['predictor_corrector', files(
    'predictor_corrector/charge.c', 'predictor_corrector/coefficients.c',
    'predictor_corrector/predictor_corrector.c', 'predictor_corrector/scope.c')],
]

method_sources = files('estimator.c', 'method.c', 'nodal/forms.c', 'nodal/solve.c')
method_names = []
foreach method : methods
  method_names += 'X(@0@_method)'.format(method[0])
  method_sources += method[1]
endforeach
config.set('FOR_EACH_METHOD(X)', ' '.join(method_names))
