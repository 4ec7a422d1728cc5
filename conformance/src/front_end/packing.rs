//! Writes a list of numbers as one printable word, which is short if they are small or repeat.

use std::iter::repeat_n;

/// From this character on, `BASE` digits end a number, and as many more go on to another digit.
const FIRST_DIGIT: u8 = b'#';
const BASE: usize = 46;
/// What follows it is the number of times that the last number is repeated.
const RUN: u8 = b'!';
const SHORTEST_RUN: usize = 3;

fn write(word: &mut String, mut number: usize) {
    while number >= BASE {
        word.push(char::from(FIRST_DIGIT + (BASE + number % BASE) as u8));
        number /= BASE;
    }
    word.push(char::from(FIRST_DIGIT + number as u8));
}

pub fn pack(numbers: &[usize]) -> String {
    let mut word = String::new();
    for run in numbers.chunk_by(|a, b| a == b) {
        if run.len() > SHORTEST_RUN {
            write(&mut word, run[0]);
            word.push(char::from(RUN));
            write(&mut word, run.len() - 1);
        } else {
            run.iter().for_each(|&number| write(&mut word, number));
        }
    }
    word
}

pub fn unpack(word: &str) -> Option<Vec<usize>> {
    let (mut numbers, mut number, mut weight, mut is_run) = (Vec::new(), 0, 1, false);
    for byte in word.bytes() {
        if byte == RUN {
            is_run = true;
            continue;
        }
        let digit = usize::from(byte.checked_sub(FIRST_DIGIT)?);
        number += digit % BASE * weight;
        if digit >= BASE {
            weight *= BASE;
            continue;
        } else if is_run {
            numbers.extend(repeat_n(*numbers.last()?, number));
        } else {
            numbers.push(number);
        }
        (number, weight, is_run) = (0, 1, false);
    }
    Some(numbers)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_come_back_as_they_were() {
        let numbers = [&[0, 45, 46, 46, 2116, 0x10_FFFF][..], &[7; 100], &[1; 4]].concat();
        assert_eq!(unpack(&pack(&numbers)), Some(numbers));
    }
}
