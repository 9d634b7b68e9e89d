//! Random programs, rich in forward labels.

pub enum Expr {
    Number(i32),
    Text(&'static str),
    Parameter(usize),
    Label(usize),
    Place(usize),
    Call(usize, Vec<Expr>),
    Not(Box<Expr>),
    Binary(&'static str, Box<Expr>, Box<Expr>),
    If(Box<Expr>, Vec<Expr>, Option<Vec<Expr>>),
}

pub struct Macro {
    pub parameters: usize,
    pub labels: usize,
    pub body: Vec<Expr>,
}

const PARAMETERS: [usize; 5] = [0, 1, 2, 0, 1];

struct Generator {
    state: u64,
    /// A macro calls only those after it.
    index: usize,
    labels: usize,
    unplaced: Vec<usize>,
}

/// The first macro is `main`.
pub fn program(seed: u64) -> Vec<Macro> {
    let mut generator = Generator { state: seed, index: 0, labels: 0, unplaced: Vec::new() };
    (0..PARAMETERS.len()).map(|index| generator.definition(index)).collect()
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % bound
    }

    fn definition(&mut self, index: usize) -> Macro {
        self.index = index;
        self.labels = self.below(3);
        self.unplaced = (0..self.labels).collect();
        let items = if index == 0 { 3 } else { 1 + self.below(4) / 3 };
        let mut body = self.block(items, 3);
        body.extend(self.unplaced.drain(..).map(Expr::Place));
        Macro { parameters: PARAMETERS[index], labels: self.labels, body }
    }

    fn block(&mut self, items: usize, depth: usize) -> Vec<Expr> {
        let mut block = Vec::new();
        for _ in 0..items {
            if self.below(5) == 0 {
                block.extend(self.unplaced.pop().map(Expr::Place));
            }
            block.push(self.expression(depth));
        }
        block
    }

    fn expression(&mut self, depth: usize) -> Expr {
        let inner = |this: &mut Self| Box::new(this.expression(depth - 1));
        match self.below(if depth == 0 { 20 } else { 50 }) {
            0 => Expr::Text(["", "A", "1"][self.below(3)]),
            1..7 if self.labels > 0 => Expr::Label(self.below(self.labels)),
            7..15 if PARAMETERS[self.index] > 0 => {
                Expr::Parameter(self.below(PARAMETERS[self.index]))
            }
            20..31 if self.index + 1 < PARAMETERS.len() => {
                let callee = self.index + 1 + self.below(PARAMETERS.len() - self.index - 1);
                Expr::Call(callee, (0..PARAMETERS[callee]).map(|_| *inner(self)).collect())
            }
            31 => Expr::Not(inner(self)),
            32..42 => {
                let operator = ["+", "+", "-", "/", "<", "==", "&&", "||"][self.below(8)];
                Expr::Binary(operator, inner(self), inner(self))
            }
            42.. => {
                let items = [0, 1, 1, 1, 1, 2][self.below(6)];
                let (condition, then) = (inner(self), self.block(items, depth - 1));
                let has_else = self.below(8) > usize::from(items == 0) * 5;
                Expr::If(condition, then, has_else.then(|| self.block(items, depth - 1)))
            }
            _ => Expr::Number(self.below(4) as i32),
        }
    }
}

pub fn source(program: &[Macro]) -> String {
    let mut source = "binary 32\n".to_owned();
    for (index, definition) in program.iter().enumerate() {
        let name = if index == 0 { "main".to_owned() } else { format!("m{index}") };
        let parameters: Vec<String> =
            (0..definition.parameters).map(|at| format!("p{at}")).collect();
        source += &format!("macro {name} {} {}\n", parameters.join(", "), block(&definition.body));
    }
    source
}

fn block(items: &[Expr]) -> String {
    format!("{{ {} }}", items.iter().map(text).collect::<Vec<_>>().join(" "))
}

fn text(expression: &Expr) -> String {
    match expression {
        Expr::Number(number) => number.to_string(),
        Expr::Text(text) => format!("{text:?}"),
        Expr::Parameter(index) => format!("p{index}"),
        Expr::Label(index) => format!("l{index}"),
        Expr::Place(index) => format!("l{index}:"),
        Expr::Call(callee, arguments) => {
            format!("(m{callee} {})", arguments.iter().map(text).collect::<Vec<_>>().join(", "))
        }
        Expr::Not(operand) => format!("(!{})", text(operand)),
        Expr::Binary(operator, left, right) => {
            format!("({} {operator} {})", text(left), text(right))
        }
        Expr::If(condition, then, otherwise) => {
            let otherwise = otherwise.as_ref().map(|items| format!("else {}", block(items)));
            format!("(if ({}) {} {})", text(condition), block(then), otherwise.unwrap_or_default())
        }
    }
}
