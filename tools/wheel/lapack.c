// What a portable wheel loads as its LAPACK. auditwheel carries only libraries that something is
// linked to, and renames them. This one keeps its name, and leads to OpenBLAS.

void openblas_set_num_threads(int count);

// With one thread, eigenvalues do not depend on the number of cores.
__attribute__((constructor)) static void use_one_thread(void) { openblas_set_num_threads(1); }
