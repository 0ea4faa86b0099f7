# maxwell2d.pc
