//! An engine on `stst::api`, for this left-recursive program over a cyclic graph:
//!
//! ```prolog
//! path(X, Z) :- path(X, Y), edge(Y, Z).
//! path(X, Z) :- edge(X, Z).
//! ```
//!
//! Every call is `path(Node, Z)`, so an answer is one integer. A program that only wants the
//! answers is shorter on `stst::relations`.

#![forbid(unsafe_code)]

use stst::api::{Buffer, Cursor, Engine, Frame, Mode, Read, Result, Table, Task, Value};

struct Paths {
    engine: Engine,
    path: Table,
    edges: Vec<(i64, i64)>,
}

impl Paths {
    fn new(edges: &[(i64, i64)]) -> Result<Self> {
        let mut engine = Engine::new()?;
        let path = engine.new_table(0, 2, Mode::Variant)?;
        Ok(Self { engine, path, edges: edges.to_vec() })
    }

    /// Makes a tabled call. A generator does what the scheduler says, until its loop ends.
    fn call(&mut self, from: i64) -> Result<Cursor> {
        let goal = [Value::Integer(from).into(), Value::Variable(0).into()];
        let call = self.engine.call(self.path, &goal)?;
        while call.generator.is_some() {
            match self.engine.next_task(call.generator)? {
                Task::RunClauses { frame, generator, .. } => {
                    // The first clause waits for its own answers. Its continuation is the frame.
                    let cursor = self.call(from)?;
                    self.engine.suspend(Some(generator), cursor, frame.into())?;
                    self.follow_edges(frame, from)?;
                }
                Task::Resume { consumer, word, .. } => {
                    for middle in self.read(consumer.into())? {
                        self.follow_edges(Frame::from_bits(word), middle)?;
                    }
                }
                Task::Drop { .. } => {}
                _ => break,
            }
        }
        Ok(call.cursor)
    }

    fn follow_edges(&mut self, frame: Frame, from: i64) -> Result<()> {
        for &(_, to) in self.edges.iter().filter(|edge| edge.0 == from) {
            self.engine.insert(frame, &[Value::Integer(to).into()])?;
        }
        Ok(())
    }

    /// The answers that a cursor has now.
    fn read(&mut self, mut cursor: Cursor) -> Result<Vec<i64>> {
        let (mut nodes, mut buffer) = (Vec::new(), Buffer::default());
        while let Read::Answers { symbols, .. } = self.engine.read(&mut cursor, 64, &mut buffer)? {
            nodes.extend(symbols.iter().filter_map(|symbol| match symbol.value() {
                Value::Integer(node) => Some(node),
                _ => None,
            }));
        }
        Ok(nodes)
    }

    fn reachable(&mut self, from: i64) -> Result<Vec<i64>> {
        let cursor = self.call(from)?;
        self.read(cursor)
    }
}

const EDGES: [(i64, i64); 4] = [(1, 2), (2, 3), (3, 2), (4, 1)];

fn main() -> Result<()> {
    println!("{:?}", Paths::new(&EDGES)?.reachable(4)?);
    Ok(())
}

#[cfg(test)]
mod tests;
