//! Walks over normal forms: building, counting and comparing them.
//!
//! Each walk evaluates a node when it gets there, and goes under λ by applying it to variables.
//! The parts that are still to be visited wait on the machine's stack, where the collector finds them.

use tapl_core::binding::Hint;
use tapl_core::{Limit, Name, Term, TermForm};

use super::compile::bodies;
use super::word::{self, APP, FLOAT, FUNCTION, MAX_NUMBER, NAT, NUMBER, RECORD, Word};
use super::{Halt, Machine, Run};

/// About what one node of a term takes on the heap.
const NODE_BYTES: usize = 160;
/// What a record takes besides, for each field.
const FIELD_BYTES: usize = 48;
/// About how much stack it takes to print or drop one more level of a term.
const LEVEL_BYTES: usize = 512;

enum Task {
    /// Normalise the value on top of the stack, under so many binders.
    Visit(usize),
    /// Put an abstraction around the last result.
    Abstract(Hint<Name>),
    /// Make a node with this header of so many last results.
    Assemble(Word, usize),
}

impl Machine<'_> {
    pub(super) fn normal_form(&mut self, root: Word) -> Run<Term> {
        self.heap.push(root);
        let (mut tasks, mut results, mut variables) = (vec![Task::Visit(0)], Vec::new(), Vec::new());
        let mut deepest = 0;
        while let Some(task) = tasks.pop() {
            self.term_bytes += LEVEL_BYTES * tasks.len().saturating_sub(deepest);
            deepest = deepest.max(tasks.len());
            let depth = match task {
                Task::Visit(depth) => depth,
                Task::Abstract(name) => {
                    let abstraction = results.pop().map(|body| TermForm::Abs(name, None, body).into());
                    results.extend(abstraction);
                    continue;
                }
                Task::Assemble(header, children) => {
                    let node = self.assemble(header, results.drain(results.len() - children..))?;
                    results.push(node);
                    continue;
                }
            };
            let value = self.next_node()?;
            let header = self.heap.header(value);
            if word::kind(header) == FUNCTION {
                let arity = self.code.arity(header);
                for abstraction in bodies(&self.code.sources[word::payload(header)].term).take(arity) {
                    let TermForm::Abs(name, ..) = abstraction.form() else { break };
                    tasks.push(Task::Abstract(name.clone()));
                }
                self.term_bytes += NODE_BYTES * arity;
                let body = self.open(value, depth, arity)?;
                self.heap.push(body);
                tasks.push(Task::Visit(depth + arity));
            } else if word::kind(header) == NUMBER {
                let index = depth - 1 - word::number_in(header);
                while variables.len() <= index {
                    variables.push(Term::var(variables.len()));
                    self.term_bytes += NODE_BYTES;
                }
                results.push(variables[index].clone());
            } else {
                let fields = if word::kind(header) == RECORD { self.heap.extent(value).len() } else { 0 };
                self.term_bytes += NODE_BYTES + FIELD_BYTES * fields;
                if let Some(constant) = self.constant(value) {
                    results.push(constant);
                    continue;
                }
                let children = self.push_children(value);
                tasks.push(Task::Assemble(header, children));
                tasks.extend((0..children).map(|_| Task::Visit(depth)));
            }
        }
        results.pop().ok_or(Halt::Unsupported)
    }

    pub(super) fn normal_size(&mut self, root: Word) -> Run<u64> {
        self.heap.push(root);
        let mut nodes = 0;
        while self.heap.height > 0 {
            let mut value = self.next_node()?;
            if word::kind(self.heap.header(value)) == FUNCTION {
                // Which variable is which does not change the size, so the depth is not kept.
                let arity = self.code.arity(self.heap.header(value));
                let body = self.open(value, 0, arity)?;
                self.heap.push(body);
                nodes += arity as u64;
                continue;
            }
            while let Some(&[APP, function, argument]) = self.heap.words.get(value as usize..value as usize + 3) {
                self.heap.push(argument);
                value = function;
                nodes += 1;
            }
            if word::is_address(value) && !matches!(self.heap.header(value), NAT | FLOAT) {
                self.push_children(value);
            }
            nodes += 1;
        }
        Ok(nodes)
    }

    /// Compares from the left, so it ends at the first difference. With `eta`, a function may equal what is not one.
    pub(super) fn same_normal_form(&mut self, left: Word, right: Word, eta: bool) -> Run<bool> {
        self.push_pair(0, left, right);
        while self.heap.height > 0 {
            let left = self.next_node()?;
            let right = self.exchange(left);
            let mut right = self.force(right)?;
            let (mut left, depth) = (self.heap.pop(), word::number_in(self.heap.pop()));
            // The function of a stuck application is evaluated already.
            while (self.heap.header(left), self.heap.header(right)) == (APP, APP) {
                let (s, t) = (&self.heap.words[left as usize..][..3], &self.heap.words[right as usize..][..3]);
                let arguments = (s[2], t[2]);
                (left, right) = (s[1], t[1]);
                self.push_pair(depth, arguments.0, arguments.1);
            }
            let headers = (self.heap.header(left), self.heap.header(right));
            let functions = (word::kind(headers.0) == FUNCTION, word::kind(headers.1) == FUNCTION);
            if functions == (true, true) || (eta && functions != (false, false)) {
                let arity = |is_function, header| if is_function { self.code.arity(header) } else { usize::MAX };
                let arity = arity(functions.0, headers.0).min(arity(functions.1, headers.1));
                self.heap.push(word::number(depth + arity));
                self.heap.push(right);
                let left = self.open(left, depth, arity)?;
                let right = self.exchange(left);
                let right = self.open(right, depth, arity)?;
                let left = self.exchange(right);
                self.heap.push(left);
            } else if headers.0 != headers.1 {
                return Ok(false);
            } else if word::is_address(left) {
                // The numbers in a numeral or a float are compared like variables.
                for (s, t) in self.heap.extent(left).zip(self.heap.extent(right)).rev() {
                    self.push_pair(depth, self.heap.words[s], self.heap.words[t]);
                }
            }
        }
        Ok(true)
    }

    /// Takes a value off the stack, and evaluates it.
    #[inline(always)]
    fn next_node(&mut self) -> Run<Word> {
        self.charge()?;
        let value = self.heap.pop();
        self.force(value)
    }

    /// Goes under `arity` abstractions that lie under `depth` others.
    fn open(&mut self, function: Word, depth: usize, arity: usize) -> Run<Word> {
        if depth + arity > MAX_NUMBER {
            return Err(self.exceeded(Limit::Nesting));
        }
        self.apply(function, depth, arity)
    }

    /// Pushes the children of a node with the first on top, and gives their number.
    fn push_children(&mut self, node: Word) -> usize {
        let extent = self.heap.extent(node);
        extent.clone().rev().for_each(|at| self.heap.push(self.heap.words[at]));
        extent.len()
    }

    #[inline(always)]
    fn push_pair(&mut self, depth: usize, left: Word, right: Word) {
        [word::number(depth), right, left].into_iter().for_each(|word| self.heap.push(word));
    }

    /// Swaps a value with the top of the stack.
    #[inline(always)]
    fn exchange(&mut self, value: Word) -> Word {
        std::mem::replace(&mut self.heap.stack[self.heap.height - 1], value)
    }
}
