executable('bench-kernels', 'bench-kernels.c', dependencies: [core, test_support])
