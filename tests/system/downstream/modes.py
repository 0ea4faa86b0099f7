"""The L-shape's modes through ctypes. The argument is the path of libmaxwell2d.so.1."""
import sys
from ctypes import CDLL, byref, c_char_p, c_double, c_void_p

m2d = CDLL(sys.argv[1])
m2d.m2d_context_message.restype = c_char_p
TRIANGLE = 3


def check(status: int) -> None:
    if status:
        raise RuntimeError(m2d.m2d_context_message(None).decode())


context, mesh, problem, method, result = (c_void_p() for _ in range(5))
check(m2d.m2d_context_create(byref(context)))
check(m2d.m2d_mesh_create_domain(context, b"lshape", 1, TRIANGLE, byref(mesh)))
check(m2d.m2d_problem_create(mesh, byref(problem)))
check(m2d.m2d_method_create(context, b"auto", byref(method)))
check(m2d.m2d_method_set_tolerance(method, c_double(1e-7)))
check(m2d.m2d_solve_eigen(problem, method, 5, byref(result)))
for k in range(5):
    omega2 = (c_double * 2)()
    check(m2d.m2d_result_get_eigenvalue(result, k, omega2))
    print(omega2[0])
m2d.m2d_result_destroy(byref(result))
m2d.m2d_method_destroy(byref(method))
m2d.m2d_problem_destroy(byref(problem))
m2d.m2d_mesh_destroy(byref(mesh))
m2d.m2d_context_destroy(byref(context))
