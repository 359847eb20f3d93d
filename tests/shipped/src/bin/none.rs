//! No monitor: the image that the others are compared with.

#![no_std]
#![no_main]

shipped::image!(shipped::nothing, shipped::nothing, shipped::nothing);
