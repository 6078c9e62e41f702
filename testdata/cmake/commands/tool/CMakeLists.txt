add_executable(copy-tblgen copy.c)
