add_c_tests()
