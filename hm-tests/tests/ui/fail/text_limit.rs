const S: hm::Scheme = hm::hm!(
    "type A x = (x, x); type B x = A (A (A (A x))); type C x = B (B (B (B x)))
type D x = C (C (C (C (C (C (C (C x))))))); type E x = D (D (D (D (D (D (D (D x)))))))
type F x = E (E (E (E (E (E (E (E x))))))); type G x = F (F (F (F (F (F (F (F x)))))))
type H x = G (G (G (G (G (G (G (G x))))))); type I x = H (H x); 1"
);

fn main() {}
