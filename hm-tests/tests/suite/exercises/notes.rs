//! Algorithm W as lecture notes give it, on random terms. It shares no code with the checker, and
//! says what the steps of `--textbook` have to be.

use fastrand::Rng;

const NAMES: [&str; 4] = ["f", "g", "x", "y"];

#[derive(Clone, PartialEq)]
pub enum Ty {
    Unknown(usize),
    Made(&'static str, Vec<Ty>),
}

pub enum Term {
    Literal(&'static str, &'static str),
    Name(&'static str),
    Lambda(&'static str, Box<Term>),
    Apply(Box<[Term; 2]>),
    Let(&'static str, Box<[Term; 2]>),
    If(Box<[Term; 3]>),
    Pair(Box<[Term; 2]>),
    List(Vec<Term>),
    /// `case a of { [] -> b; (x : y) -> c }`
    CaseOfList(Box<[Term; 3]>),
    /// `case a of { (x, (y, g)) -> b }`
    CaseOfPairs(Box<[Term; 2]>),
}

pub fn random_term(rng: &mut Rng, scope: &[&'static str], size: usize) -> Term {
    let (name, form, half) = (NAMES[rng.usize(..NAMES.len())], rng.u8(..14), size / 2);
    // A function, a condition or a scrutinee that is always a name would make most terms ill typed.
    let is_safe = rng.bool();
    let mut part = |names: &[&'static str], size| random_term(rng, &[scope, names].concat(), size);
    match form {
        0 if size <= 1 => Term::Literal("1", "Int"),
        1 if size <= 1 => Term::Literal("True", "Bool"),
        2 if size <= 1 => Term::List(Vec::new()),
        _ if size <= 1 && !scope.is_empty() => Term::Name(scope[rng.usize(..scope.len())]),
        _ if scope.len() < 2 => Term::Lambda(name, part(&[name], size).into()),
        0..3 if is_safe => {
            Term::Apply([Term::Lambda(name, part(&[name], half).into()), part(&[], half)].into())
        }
        5 if is_safe => {
            Term::If([Term::Literal("True", "Bool"), part(&[], 1), part(&[], half)].into())
        }
        9 if is_safe => {
            Term::CaseOfList([Term::List(Vec::new()), part(&[], 1), part(&["x", "y"], half)].into())
        }
        0..3 => Term::Apply([part(&[], 1), part(&[], half)].into()),
        3..5 => Term::Let(name, [part(&[], half), part(&[name], half)].into()),
        5 => Term::If([part(&[], 1), part(&[], size / 4), part(&[], half)].into()),
        6..8 => Term::Pair([part(&[], half), part(&[], half)].into()),
        8 => Term::List(vec![part(&[], half), part(&[], 1)]),
        9 => Term::CaseOfList([part(&[], 1), part(&[], 1), part(&["x", "y"], half)].into()),
        10 => Term::CaseOfPairs([part(&[], 1), part(&["x", "y", "g"], half)].into()),
        _ => Term::Lambda(name, part(&[name], size - 1).into()),
    }
}

impl std::fmt::Display for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&match self {
            Term::Literal(text, _) | Term::Name(text) => text.to_string(),
            Term::Lambda(name, body) => format!("(\\{name} -> {body})"),
            Term::Apply(p) => format!("({} {})", p[0], p[1]),
            Term::Let(name, p) => format!("(let {{ {name} = {} }} in {})", p[0], p[1]),
            Term::If(p) => format!("(if {} then {} else {})", p[0], p[1], p[2]),
            Term::Pair(p) => format!("({}, {})", p[0], p[1]),
            Term::List(items) => {
                format!("[{}]", Vec::from_iter(items.iter().map(Term::to_string)).join(", "))
            }
            Term::CaseOfList(p) => {
                format!("(case {} of {{ [] -> {}; (x : y) -> {} }})", p[0], p[1], p[2])
            }
            Term::CaseOfPairs(p) => format!("(case {} of {{ (x, (y, g)) -> {} }})", p[0], p[1]),
        })
    }
}

/// A name, the unknowns that its scheme quantifies, and its type.
type Gamma = Vec<(&'static str, Vec<usize>, Ty)>;

#[derive(Default)]
pub struct Notes {
    unknowns: usize,
    table: Vec<(usize, Ty)>,
    /// Each unification, and the table after each that changes it.
    pub steps: Vec<String>,
}

impl Notes {
    pub fn infer(&mut self, gamma: &Gamma, term: &Term) -> Option<Ty> {
        let with = |names: &[(&'static str, &Ty)]| {
            let added = names.iter().map(|&(name, ty)| (name, Vec::new(), ty.clone()));
            Vec::from_iter(gamma.iter().cloned().chain(added))
        };
        let list = |item: &Ty| Ty::Made("[]", vec![item.clone()]);
        let two = |name, a: &Ty, b: &Ty| Ty::Made(name, vec![a.clone(), b.clone()]);
        Some(match term {
            Term::Literal(_, ty) => Ty::Made(ty, Vec::new()),
            Term::Name(name) => {
                let (_, quantified, ty) = gamma.iter().rfind(|entry| entry.0 == *name)?;
                let copies = Vec::from_iter(quantified.iter().map(|&old| (old, self.fresh())));
                substitute(&copies, ty)
            }
            Term::Lambda(name, body) => {
                let u = self.fresh();
                two("->", &u, &self.infer(&with(&[(name, &u)]), body)?)
            }
            Term::Apply(p) => {
                let (function, argument) = (self.infer(gamma, &p[0])?, self.infer(gamma, &p[1])?);
                let u = self.fresh();
                self.step(&function, &two("->", &argument, &u))?;
                u
            }
            Term::Let(name, p) => {
                let ty = self.infer(gamma, &p[0])?;
                let is_held = |unknown: &usize| {
                    gamma.iter().any(|(_, own, ty)| {
                        self.free(ty).contains(unknown) && !own.contains(unknown)
                    })
                };
                let quantified = self.free(&ty).into_iter().filter(|it| !is_held(it)).collect();
                let entry = (*name, quantified, substitute(&self.table, &ty));
                self.infer(&[gamma.clone(), vec![entry]].concat(), &p[1])?
            }
            Term::If(p) => {
                let condition = self.infer(gamma, &p[0])?;
                self.step(&condition, &Ty::Made("Bool", Vec::new()))?;
                let first = self.infer(gamma, &p[1])?;
                self.like(first, gamma, &p[2])?
            }
            Term::Pair(p) => two(",", &self.infer(gamma, &p[0])?, &self.infer(gamma, &p[1])?),
            Term::List(items) if items.is_empty() => list(&self.fresh()),
            Term::List(items) => {
                let first = self.infer(gamma, &items[0])?;
                list(&self.like(first, gamma, &items[1])?)
            }
            Term::CaseOfList(p) => {
                let (value, empty) = (self.infer(gamma, &p[0])?, list(&self.fresh()));
                self.step(&empty, &value)?;
                let (first, item, x) = (self.infer(gamma, &p[1])?, self.fresh(), self.fresh());
                self.step(&x, &item)?;
                let y = self.fresh();
                self.step(&y, &list(&item))?;
                self.step(&list(&item), &value)?;
                self.like(first, &with(&[("x", &x), ("y", &y)]), &p[2])?
            }
            Term::CaseOfPairs(p) => {
                let (value, [x, y, g]) =
                    (self.infer(gamma, &p[0])?, [(); 3].map(|()| self.fresh()));
                self.step(&two(",", &x, &two(",", &y, &g)), &value)?;
                self.infer(&with(&[("x", &x), ("y", &y), ("g", &g)]), &p[1])?
            }
        })
    }

    /// Infers a later branch or item, and unifies its type with that of the first.
    fn like(&mut self, first: Ty, gamma: &Gamma, term: &Term) -> Option<Ty> {
        let later = self.infer(gamma, term)?;
        self.step(&later, &first).map(|()| first)
    }

    fn fresh(&mut self) -> Ty {
        self.unknowns += 1;
        Ty::Unknown(self.unknowns)
    }

    pub fn step(&mut self, left: &Ty, right: &Ty) -> Option<()> {
        self.steps.push(format!("{} with {}", self.show(left), self.show(right)));
        let before = self.table.len();
        let result = self.unify(left, right);
        if self.table.len() > before {
            self.steps.push(format!("{:?}", self.entries()));
        }
        result
    }

    /// The table, sorted by the unknowns' names.
    pub fn entries(&self) -> Vec<(String, String)> {
        let entry = |(unknown, ty): &(usize, Ty)| (format!("u{unknown}"), self.show(ty));
        let mut entries = Vec::from_iter(self.table.iter().map(entry));
        entries.sort();
        entries
    }

    fn unify(&mut self, left: &Ty, right: &Ty) -> Option<()> {
        match (substitute(&self.table, left), substitute(&self.table, right)) {
            (left, right) if left == right => Some(()),
            (Ty::Unknown(unknown), ty) | (ty, Ty::Unknown(unknown)) => {
                (!self.free(&ty).contains(&unknown)).then(|| self.table.push((unknown, ty)))
            }
            (Ty::Made(a, xs), Ty::Made(b, ys)) => {
                (a == b).then_some(())?;
                xs.iter().zip(&ys).try_for_each(|(x, y)| self.unify(x, y))
            }
        }
    }

    fn free(&self, ty: &Ty) -> Vec<usize> {
        match substitute(&self.table, ty) {
            Ty::Unknown(unknown) => vec![unknown],
            Ty::Made(_, parts) => {
                parts.iter().flat_map(|part| self.free(part)).fold(Vec::new(), |mut all, it| {
                    all.extend((!all.contains(&it)).then_some(it));
                    all
                })
            }
        }
    }

    pub fn show(&self, ty: &Ty) -> String {
        match substitute(&self.table, ty) {
            Ty::Unknown(unknown) => format!("u{unknown}"),
            Ty::Made("[]", p) => format!("[{}]", self.show(&p[0])),
            Ty::Made(",", p) => format!("({}, {})", self.show(&p[0]), self.show(&p[1])),
            Ty::Made("->", p) if matches!(p[0], Ty::Made("->", _)) => {
                format!("({}) -> {}", self.show(&p[0]), self.show(&p[1]))
            }
            Ty::Made("->", p) => format!("{} -> {}", self.show(&p[0]), self.show(&p[1])),
            Ty::Made(name, _) => name.to_owned(),
        }
    }
}

fn substitute(table: &[(usize, Ty)], ty: &Ty) -> Ty {
    match ty {
        Ty::Unknown(unknown) => match table.iter().find(|entry| entry.0 == *unknown) {
            Some((_, solution)) => substitute(table, solution),
            None => ty.clone(),
        },
        Ty::Made(name, parts) => {
            Ty::Made(name, parts.iter().map(|it| substitute(table, it)).collect())
        }
    }
}
