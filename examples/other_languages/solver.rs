//! A solver for `conform`: it reads an LP file, and tries every setting of its binary variables.
//!
//!     rustc -O solver.rs
//!     rvf conform --binary --variables :16 --no-strain --out card -- ./solver {model} {out}
use std::collections::HashMap;
use std::{env, fs, process};

#[derive(Default)]
struct Row {
    name: String,
    terms: Vec<(usize, f64)>,
    constant: f64,
    /// 1 if less is better or the sum has an upper limit, -1 for the opposite, 0 for an equation.
    sign: f64,
}

impl Row {
    fn value(&self, subset: usize) -> f64 {
        let chosen = self.terms.iter().filter(|(j, _)| subset >> j & 1 == 1);
        chosen.fold(self.constant, |sum, (_, a)| sum + a)
    }
}

/// The objectives, the rows less their right-hand sides, and the number of variables.
fn read(text: &str) -> (Vec<Row>, Vec<Row>, usize) {
    let (mut rows, mut columns) = (Vec::<Row>::new(), HashMap::new());
    let (mut objectives, mut sense, mut sign, mut size) = (0, 1.0, 1.0, 1.0);
    let lines = text.lines().filter(|line| !line.starts_with('\\'));
    let body = lines.take_while(|line| !["Bounds", "Binaries", "End"].contains(line));
    let mut words = body.flat_map(str::split_whitespace);
    while let Some(word) = words.next() {
        match (word, rows.last_mut()) {
            ("Maximize", _) => sense = -1.0,
            ("Minimize" | "multi-objectives" | "To", _) => {}
            ("Subject", _) => objectives = rows.len(),
            ("Weight=-1", Some(row)) => row.sign = -sense,
            ("+" | "-", _) => (sign, size) = (if word == "+" { 1.0 } else { -1.0 }, 1.0),
            ("<=" | ">=" | "=", Some(row)) => {
                row.sign = f64::from((word == "<=") as i8 - (word == ">=") as i8);
                row.constant = -words.next().unwrap().parse::<f64>().unwrap();
            }
            _ if word.contains('=') => {} // priorities and tolerances
            _ if word.ends_with(':') => {
                let name = word.trim_end_matches(':').to_string();
                rows.push(Row { name, sign: sense, ..Row::default() })
            }
            _ if word.starts_with(|c: char| c.is_ascii_digit()) => size = word.parse().unwrap(),
            (_, Some(row)) if word.starts_with("Constant") => row.constant = sign * size,
            (_, Some(row)) => {
                let next = columns.len();
                row.terms.push((*columns.entry(word).or_insert(next), sign * size))
            }
            _ => panic!("unexpected {}", word),
        }
    }
    let constraints = rows.split_off(objectives);
    (rows, constraints, columns.len())
}

fn main() {
    let arguments: Vec<String> = env::args().collect();
    let (goals, rows, count) = read(&fs::read_to_string(&arguments[1]).unwrap());
    if count > 20 {
        process::exit(77); // declined
    }
    let holds = |row: &Row, value: f64| if row.sign == 0.0 { value.abs() } else { row.sign * value };
    let mut best: Vec<Vec<f64>> = Vec::new();
    for subset in 0..1usize << count {
        if rows.iter().all(|row| holds(row, row.value(subset)) <= 1e-9) {
            let point: Vec<f64> = goals.iter().map(|goal| goal.value(subset)).collect();
            let matches = |p: &[f64], q: &[f64]| {
                goals.iter().enumerate().all(|(k, goal)| goal.sign * (p[k] - q[k]) <= 1e-9)
            };
            if !best.iter().any(|known| matches(known, &point)) {
                best.retain(|known| !matches(&point, known));
                best.push(point);
            }
        }
    }
    let mut lines = vec![goals.iter().map(|goal| goal.name.clone()).collect::<Vec<_>>()];
    lines.extend(best.iter().map(|point| point.iter().map(f64::to_string).collect()));
    let text: String = lines.iter().map(|cells| cells.join(",") + "\n").collect();
    fs::write(&arguments[2], text).unwrap();
}
