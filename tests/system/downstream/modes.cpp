// The L-shape's modes from C++, with handles that destroy themselves and failures as exceptions.
#include <complex>
#include <iomanip>
#include <iostream>
#include <maxwell2d.h>
#include <stdexcept>

template <class T, void (*destroy)(T **)> struct Handle {
  T *pointer = nullptr;
  Handle() = default;
  Handle(const Handle &) = delete;
  Handle &operator=(const Handle &) = delete;
  ~Handle() { destroy(&pointer); }
  operator T *() const { return pointer; }
};

static void check(m2d_status status) {
  if (status != M2D_OK) throw std::runtime_error(m2d_context_message(nullptr));
}

int main() try {
  Handle<m2d_context, m2d_context_destroy> context;
  Handle<m2d_mesh, m2d_mesh_destroy> mesh;
  Handle<m2d_problem, m2d_problem_destroy> problem;
  Handle<m2d_method, m2d_method_destroy> method;
  Handle<m2d_result, m2d_result_destroy> modes;
  check(m2d_context_create(&context.pointer));
  check(m2d_mesh_create_domain(context, "lshape", 1, M2D_TRIANGLE, &mesh.pointer));
  check(m2d_problem_create(mesh, &problem.pointer));
  check(m2d_method_create(context, "auto", &method.pointer));
  check(m2d_solve_eigen(problem, method, 5, &modes.pointer));
  for (int k = 0; k < 5; k++) {
    std::complex<double> omega2;
    check(m2d_result_get_eigenvalue(modes, k, reinterpret_cast<double *>(&omega2)));
    std::cout << std::setprecision(9) << omega2.real() << '\n';
  }
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
