//! A generator of pipelined FFT cores for open FPGA toolchains.
