//! The rules for booleans, numbers and records.

use tapl_core::{Error, MAX_NAT, TermForm};

use super::code::Symbol;
use super::run::PRIMITIVE;
use super::word::{self, FALSE, FLOAT, FUNCTION, IF, IS_ZERO, NAT, PRED, RECORD, SUCC, TIMES, TRUE, Word};
use super::{Machine, Run};

/// The work of leaving the inner loop for a primitive.
const PRIMITIVE_COST: u64 = 16;

/// In a frame, `timesfloat` that has its first operand and waits for its second.
const TIMES_SECOND: Word = word::NOTHING;

impl Machine<'_> {
    /// Gives an evaluated subject to the primitive on the stack, and returns what is to be evaluated next.
    pub(super) fn primitive(&mut self, subject: Word) -> Run<Word> {
        self.work += PRIMITIVE_COST;
        let header = self.heap.pop();
        let (form, bits) =
            (self.heap.header(subject), |machine: &Self, value| word::unboxed(machine.heap.fields(value)));
        let result = match (header, form) {
            (IF, _) => {
                let (yes, no) = (self.heap.pop(), self.heap.pop());
                match form {
                    TRUE => yes,
                    FALSE => no,
                    _ => return Ok(self.heap.allocate(&[IF, subject, yes, no])),
                }
            }
            // The successor of a numeral is a numeral, and so takes no step.
            (SUCC, NAT) => match bits(self, subject) {
                MAX_NAT.. => {
                    return Err(Error::overflow().into());
                }
                n => return Ok(self.heap.allocate(&word::boxed(NAT, n + 1))),
            },
            (PRED, NAT) => self.heap.allocate(&word::boxed(NAT, bits(self, subject).saturating_sub(1))),
            (IS_ZERO, NAT) if bits(self, subject) == 0 => TRUE,
            (IS_ZERO, NAT) => FALSE,
            (TIMES, _) => {
                let second = self.heap.pop();
                if !self.is_value(subject) {
                    return Ok(self.heap.allocate(&[TIMES, subject, second]));
                }
                return Ok(self.wait(&[subject, TIMES_SECOND], second));
            }
            (TIMES_SECOND, _) => {
                let first = self.heap.pop();
                if (self.heap.header(first), form) != (FLOAT, FLOAT) {
                    return Ok(self.heap.allocate(&[TIMES, first, subject]));
                }
                let product = f64::from_bits(bits(self, first)) * f64::from_bits(bits(self, subject));
                self.heap.allocate(&word::boxed(FLOAT, product.to_bits()))
            }
            _ if word::kind(header) == RECORD => return Ok(self.next_field(header, subject)),
            _ => match self.project(header, subject) {
                Some(field) => field,
                None => return Ok(self.heap.allocate(&[header, subject])),
            },
        };
        self.steps += 1;
        Ok(result)
    }

    fn wait(&mut self, frame: &[Word], subject: Word) -> Word {
        frame.iter().for_each(|word| self.heap.push(*word));
        self.push_link(PRIMITIVE);
        subject
    }

    fn project(&self, projection: Word, subject: Word) -> Option<Word> {
        let record = Some(self.heap.header(subject)).filter(|header| word::kind(*header) == RECORD)?;
        match (self.code.symbol(projection)?, self.code.symbol(record)?) {
            (Symbol::Projection(selector), Symbol::Labels(labels)) => {
                Some(self.heap.fields(subject)[labels.position(selector.label())?])
            }
            _ => None,
        }
    }

    /// Puts an evaluated field in its record, which nothing else refers to yet.
    fn next_field(&mut self, header: Word, field: Word) -> Word {
        let (index, record) = (word::number_in(self.heap.pop()), self.heap.pop());
        let extent = self.heap.extent(record);
        self.heap.words[extent.start + index] = field;
        if !self.is_value(field) {
            self.heap.words[record as usize] = header - RECORD + word::STUCK_RECORD;
        } else if let Some(&next) = self.heap.words[extent].get(index + 1) {
            return self.wait(&[record, word::number(index + 1), header], next);
        }
        record
    }

    fn is_value(&self, evaluated: Word) -> bool {
        let header = self.heap.header(evaluated);
        match (word::kind(header), header) {
            (FUNCTION | RECORD, _) | (_, TRUE | FALSE | NAT | FLOAT) => true,
            _ => {
                matches!(self.code.symbol(header), Some(Symbol::Atom(atom)) if matches!(atom.form(), TermForm::String(_)))
            }
        }
    }
}
