//! The lists in the tree. A list is two small numbers, so it is as cheap to copy as a node's id.

use std::marker::PhantomData;

/// Items in order. `Ast::items` goes through them, and `Builder::append` makes a longer list.
#[repr(Rust, packed)]
pub struct List<T> {
    first: u32,
    last: u32,
    item: PhantomData<T>,
}

/// The place of no link.
const NOWHERE: u32 = u32::MAX;

impl<T> List<T> {
    pub const EMPTY: Self = Self { first: NOWHERE, last: NOWHERE, item: PhantomData };

    pub fn is_empty(self) -> bool {
        self.first == NOWHERE
    }
}

/// Where all the lists of one type keep their items, as linked lists.
pub struct Links<T>(Vec<Link<T>>);

struct Link<T> {
    item: T,
    next: u32,
}

impl<T: Copy> Links<T> {
    /// `list` with one more item. `list` itself still holds what it held.
    pub fn append(&mut self, mut list: List<T>, item: T) -> List<T> {
        if !list.is_empty() && self.0[list.last as usize].next != NOWHERE {
            // Its last link already leads on, into a longer list, so this one needs its own links.
            list = self.copy(list);
        }
        let last = self.0.len() as u32;
        self.0.push(Link { item, next: NOWHERE });
        if list.is_empty() {
            list.first = last;
        } else {
            self.0[list.last as usize].next = last;
        }
        List { last, ..list }
    }

    #[cold]
    fn copy(&mut self, list: List<T>) -> List<T> {
        let items: Vec<T> = self.items(list).collect();
        let mut copy = List::EMPTY;
        for item in items {
            copy = self.append(copy, item);
        }
        copy
    }

    pub fn items(&self, list: List<T>) -> Items<'_, T> {
        Items { links: self, rest: list }
    }
}

#[derive(Clone)]
pub struct Items<'a, T> {
    links: &'a Links<T>,
    rest: List<T>,
}

impl<T: Copy> Iterator for Items<'_, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let link = self.links.0.get(self.rest.first as usize)?;
        self.rest.first = if self.rest.first == self.rest.last { NOWHERE } else { link.next };
        Some(link.item)
    }
}

// Derived impls would ask the same traits of `T`.

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for List<T> {}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<T> Default for Links<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn appending_to_a_list_twice_gives_two_lists() {
        let mut links = Links::default();
        let start = links.append(List::EMPTY, 1);
        let one = links.append(start, 2);
        let other = links.append(start, 3);
        let items = |list| links.items(list).collect::<Vec<_>>();
        assert_eq!([items(start), items(one), items(other)], [vec![1], vec![1, 2], vec![1, 3]]);
    }
}
