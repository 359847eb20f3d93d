//! Judges the traces in the host's `<model>.txt` files, one trace a line, in every layout.

#![no_std]
#![no_main]

use core::ffi::CStr;

use board::println;
use semihosting::fs::File;
use semihosting::io::Read;
use seqmon::{Interaction, Monitor};

macro_rules! models {
    ($($model:ident = $path:literal),*) => {
        $(mod $model {
            seqmon::interaction! {
                #[seqmon(layout = bitset)] pub Bitset { include $path; }
                #[seqmon(layout = dfa)] pub Dfa { include $path; }
                #[seqmon(layout = dfa, optimize = speed)] pub Fast { include $path; }
                #[seqmon(layout = factored)] pub Factored { include $path; }
            }
        })*

        fn judge_all() {$(
            let file = CStr::from_bytes_with_nul(concat!(stringify!($model), ".txt\0").as_bytes()).expect("it ends in a zero");
            judge::<$model::Bitset>(file);
            judge::<$model::Dfa>(file);
            judge::<$model::Fast>(file);
            judge::<$model::Factored>(file);
        )*}
    };
}

include!(concat!(env!("OUT_DIR"), "/models.rs"));

#[board::entry]
fn main() -> ! {
    judge_all();
    board::exit(true)
}

/// Prints a verdict for each line. Every action is followed by a space.
fn judge<I: Interaction>(path: &CStr) {
    let mut file = File::open(path).expect("the host has written the traces");
    let mut buffer = [0; 2048];
    let mut name = [0; 64];
    let mut name_len = 0;
    let mut monitor = Monitor::<I>::new();
    let mut index = 0_u32;
    let mut violation = None;
    while let len @ 1.. = file.read(&mut buffer).expect("the traces are readable") {
        for &byte in &buffer[..len] {
            match byte {
                b'\n' => {
                    match violation.take() {
                        Some(index) => println!("violation {index}"),
                        None if monitor.is_complete() => println!("complete"),
                        None => println!("incomplete"),
                    }
                    monitor.reset();
                    index = 0;
                }
                b' ' => {
                    let action = str::from_utf8(&name[..name_len]).ok().and_then(I::from_name);
                    if violation.is_none()
                        && action.is_none_or(|action| monitor.observe(action).is_err())
                    {
                        violation = Some(index);
                    }
                    (index, name_len) = (index + 1, 0);
                }
                _ => (name[name_len], name_len) = (byte, name_len + 1),
            }
        }
    }
}
