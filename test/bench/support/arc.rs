// Times Rust's Arc. Usage: arc clone|new COUNT. Prints nanoseconds for one operation.
use std::{env, hint::black_box, sync::Arc, time::Instant};

fn time(count: u32, operation: impl Fn()) -> f64 {
    (0..count / 10).for_each(|_| operation());
    let start = Instant::now();
    (0..count).for_each(|_| operation());
    start.elapsed().as_nanos() as f64 / count as f64
}

fn main() {
    let arguments: Vec<String> = env::args().collect();
    let count = arguments[2].parse().unwrap();
    let shared = Arc::new([0u8; 64]);
    let nanoseconds = match arguments[1].as_str() {
        "clone" => time(count, || drop(black_box(Arc::clone(&shared)))),
        _ => time(count, || drop(black_box(Arc::new([0u8; 64])))),
    };
    println!("{nanoseconds}");
}
