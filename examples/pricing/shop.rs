//! The shop's own types. The derive is all that they need.

use hm::run::Data;

#[derive(Data)]
pub struct Order {
    pub customer: Customer,
    pub country: String,
    pub items: Vec<Item>,
    pub coupon: Option<String>,
}

#[derive(Data)]
pub struct Customer {
    /// Rules have no business with it.
    #[hm(skip)]
    pub name: String,
    pub orders: u32,
}

#[derive(Data)]
pub struct Item {
    pub cents: u64,
    pub quantity: u32,
}

#[derive(Data, Debug)]
pub enum Offer {
    #[hm(rename = "NoOffer")]
    None,
    Percent(u8),
    Cents(u64),
}
