//! Which array gives the rows of a table, and which elements give its columns.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::column::Column;
use super::field::{Field, Kind};
use super::rows::{Node, Role};
use crate::{Error, ErrorKind};

/// Types that are used in many places can multiply the columns without end.
const MAX_COLUMNS: usize = 200_000;
const MAX_LISTED: usize = 20;

/// What a table has besides, or instead of, all the children of its rows.
#[derive(Debug, Clone, Default)]
pub struct TableOptions {
    kept: Vec<String>,
    columns: Vec<String>,
}

impl TableOptions {
    /// A column for each child of a row.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds to each row the simple element at a schema path, such as `/file/batch/header/date`. It
    /// must come before the rows, and be in no array but those around them.
    #[must_use]
    pub fn keep(mut self, schema_path: impl Into<String>) -> Self {
        self.kept.push(schema_path.into());
        self
    }

    /// Selects a child of the rows by its name, or a descendant by a path such as `payee/name`. If
    /// any is selected, the table has those alone, in that order, after the kept ones.
    #[must_use]
    pub fn column(mut self, path: impl Into<String>) -> Self {
        self.columns.push(path.into());
        self
    }
}

/// The rows and the columns of a table.
#[derive(Debug, Clone)]
pub struct Layout {
    pub(super) root: Node,
    pub(super) rows: Column,
    pub(super) kept: Vec<Column>,
    /// The children of the rows that the table has, in its order.
    order: Vec<usize>,
    sites: Vec<u32>,
}

/// The elements from the root down to one, each with its place among its siblings.
type Way = Vec<(usize, &'static Field)>;

fn refused(message: String) -> Error {
    Error::new(ErrorKind::Schema, message)
}

fn shown(way: &[(usize, &Field)]) -> String {
    way.iter().flat_map(|(_, field)| ["/", field.name]).collect()
}

/// The path that [`find`] takes for a way from the root.
fn selector(way: &Way) -> String {
    let steps = way.windows(2).map(|pair| names(pair[0].1.children()).swap_remove(pair[1].0));
    steps.fold(shown(&way[..1]), |path, step| path + "/" + &step)
}

/// The names of siblings as columns. One that is taken gets a number.
fn names(fields: &[Field]) -> Vec<String> {
    let mut taken: BTreeSet<String> = fields.iter().map(|field| field.name.into()).collect();
    let mut seen = BTreeSet::new();
    let name = |field: &Field| match seen.insert(field.name) {
        true => field.name.into(),
        false => unique(field.name, &mut taken),
    };
    fields.iter().map(name).collect()
}

fn unique(name: &str, taken: &mut BTreeSet<String>) -> String {
    let mut names = [name.into()].into_iter().chain((2..).map(|number| format!("{name}_{number}")));
    names.find(|name| taken.insert(name.clone())).unwrap_or_default()
}

fn find(mut fields: &'static [Field], path: &str) -> Result<Way, Error> {
    let mut way = Way::new();
    for step in path.strip_prefix('/').unwrap_or(path).split('/') {
        let (step, names) = (step.rsplit(':').next().unwrap_or(step), names(fields));
        let Some(index) = names.iter().position(|name| name == step) else {
            let names = if names.is_empty() { "none".into() } else { listed(names.into_iter()) };
            return Err(refused(format!(
                "`{path}` names no element: instead of `{step}` there is {names}"
            )));
        };
        way.push((index, &fields[index]));
        fields = fields[index].children();
    }
    Ok(way)
}

fn listed(names: impl ExactSizeIterator<Item = String>) -> String {
    let more = if names.len() > MAX_LISTED { ", ..." } else { "" };
    names.take(MAX_LISTED).collect::<Vec<_>>().join(", ") + more
}

/// The ways to the arrays, the outer ones first, as far as `room` goes.
fn arrays(root: &'static Field) -> Vec<Way> {
    let (mut found, mut room) = (Vec::new(), MAX_COLUMNS);
    let mut pending = alloc::collections::VecDeque::from([alloc::vec![(0, root)]]);
    while let Some(way) = pending.pop_front() {
        let field = way[way.len() - 1].1;
        let is_worthwhile = |(_, it): &(usize, &Field)| it.is_array || !it.children().is_empty();
        for step in field.children().iter().enumerate().filter(is_worthwhile).take(room) {
            pending.push_back([&way[..], &[step]].concat());
            room -= 1;
        }
        found.extend(field.is_array.then_some(way));
    }
    found
}

/// An array of records is preferred to one of simple values, and an endless one to any other.
/// What is inside it is no rival, unless that is an endless array of records too.
fn evident(root: &'static Field) -> Result<Way, Error> {
    let arrays = arrays(root);
    let rank = |way: &Way| {
        let field = way[way.len() - 1].1;
        (matches!(field.kind, Kind::Struct(_)), field.is_endless)
    };
    let is_outer = |way: &&Way| way.iter().filter(|(_, field)| field.is_array).count() == 1;
    let best = arrays.iter().filter(is_outer).map(rank).max();
    let is_rival =
        |way: &&Way| is_outer(way) && Some(rank(way)) == best || rank(way) == (true, true);
    match arrays.iter().filter(is_rival).collect::<Vec<_>>()[..] {
        [only] => Ok(only.clone()),
        [] => Err(refused(format!("`/{}` has no array, whose items would be the rows", root.name))),
        _ => {
            let paths = listed(arrays.iter().map(selector));
            Err(refused(format!("several arrays could give the rows, so name one: {paths}")))
        }
    }
}

/// Makes the columns of elements.
struct Builder<'b> {
    /// The selected ways from the row down.
    selected: &'b [Way],
    count: usize,
}

impl Builder<'_> {
    /// The column of one occurrence, which `way` leads to from the row.
    fn occurrence(
        &mut self,
        field: &Field,
        name: String,
        way: &mut Way,
        is_nullable: bool,
    ) -> Column {
        let mut column = Column::new(name, shown(way), field.kind, false);
        let is_on = |other: &Way| other.iter().zip(&*way).all(|(a, b)| a.0 == b.0);
        self.count += 1;
        column.is_nullable = is_nullable || field.is_nillable;
        column.is_wanted = self.selected.is_empty() || self.selected.iter().any(is_on);
        let children = field.children().iter().zip(names(field.children())).enumerate();
        for (index, (child, name)) in children.filter(|_| column.is_wanted) {
            if self.count > MAX_COLUMNS {
                break;
            }
            way.push((index, child));
            let is_nullable = column.is_nullable || child.can_be_absent;
            column.children.push(match child.is_array {
                true => {
                    let item = self.occurrence(child, "item".into(), way, false);
                    let list = Column::new(name, shown(way), child.kind, true);
                    Column {
                        is_nullable,
                        is_wanted: item.is_wanted,
                        children: [item].into(),
                        ..list
                    }
                }
                false => self.occurrence(child, name, way, is_nullable),
            });
            way.pop();
        }
        column
    }
}

impl Node {
    fn new((index, field): (usize, &'static Field), role: Role) -> Self {
        Self { index, field, role, children: Vec::new(), kept: Vec::new() }
    }

    /// Adds the way from this element down to one that has `role`.
    fn add(&mut self, way: &[(usize, &'static Field)], role: Role, around: Role) {
        let Some((&step, rest)) = way.split_first() else { return };
        if let Role::Kept(kept) = role {
            self.kept.push(kept);
        }
        let at =
            self.children.iter().position(|child| child.index == step.0).unwrap_or_else(|| {
                self.children.push(Self::new(step, if rest.is_empty() { role } else { around }));
                self.children.len() - 1
            });
        self.children[at].add(rest, role, around);
    }
}

impl Layout {
    /// The table of the array at `rows`, or else of the evident one.
    ///
    /// # Errors
    ///
    /// If a path names nothing or what does not suit, or no array is evident.
    pub fn new(
        root: &'static Field,
        rows: Option<&str>,
        options: &TableOptions,
    ) -> Result<Self, Error> {
        let mut layout = Self::counting(root, rows)?;
        let (document, way) = (core::slice::from_ref(root), Self::find_rows(root, rows)?);
        let field = way[way.len() - 1].1;
        let selected = options.columns.iter().map(|path| find(field.children(), path));
        let selected = selected.collect::<Result<Vec<_>, _>>()?;
        let mut builder = Builder { selected: &selected, count: 0 };
        layout.rows = builder.occurrence(field, field.name.into(), &mut Way::new(), false);
        if builder.count > MAX_COLUMNS {
            let message =
                format!("`{}` has over {MAX_COLUMNS} columns; select some", selector(&way));
            return Err(refused(message));
        }
        let all = (0..field.children().len()).filter(|_| selected.is_empty());
        let mut seen = BTreeSet::new();
        layout.order = all.chain(selected.iter().map(|way| way[0].0)).collect();
        layout.order.retain(|&index| seen.insert(index));

        let mut taken: BTreeSet<_> = layout.columns().into_iter().map(|it| it.name).collect();
        let mut seen = BTreeSet::new();
        for path in &options.kept {
            let own = find(document, path)?;
            check_kept(&own, &way)?;
            if !seen.insert(own.iter().map(|step| step.0).collect::<Vec<_>>()) {
                continue;
            }
            let [.., (_, parent), (_, field)] = own[..] else { continue };
            let is_taken = taken.contains(field.name);
            let name = if is_taken {
                format!("{}_{}", parent.name, field.name)
            } else {
                field.name.into()
            };
            let column = Column::new(unique(&name, &mut taken), String::new(), field.kind, false);
            let is_nullable = own.iter().any(|(_, it)| it.can_be_absent || it.is_nillable);
            layout.root.add(&own[1..], Role::Kept(layout.kept.len()), Role::AroundKept);
            layout.kept.push(Column { is_nullable, ..column });
        }
        Ok(layout)
    }

    /// Likewise, for a table with no columns, which only counts its rows.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn counting(root: &'static Field, rows: Option<&str>) -> Result<Self, Error> {
        let way = Self::find_rows(root, rows)?;
        let mut node =
            Node::new((0, root), if way.len() == 1 { Role::Rows } else { Role::AroundRows });
        node.add(&way[1..], Role::Rows, Role::AroundRows);
        let rows = Column::new(String::new(), String::new(), Kind::Struct(&[]), false);
        let (rows, sites) = (Column { is_wanted: false, ..rows }, way.iter().map(|it| it.1.site));
        Ok(Self { root: node, rows, kept: Vec::new(), order: Vec::new(), sites: sites.collect() })
    }

    fn find_rows(root: &'static Field, rows: Option<&str>) -> Result<Way, Error> {
        let Some(path) = rows else { return evident(root) };
        let way = find(core::slice::from_ref(root), path)?;
        // Each message of a stream can be a row.
        if way.len() == 1 || way.last().is_some_and(|(_, field)| field.is_array) {
            return Ok(way);
        }
        let paths = listed(arrays(root).iter().map(selector));
        Err(refused(format!(
            "`{path}` is no array, so it cannot give the rows; these are: {paths}"
        )))
    }

    /// The sites from the root down to the array.
    pub fn sites(&self) -> &[u32] {
        &self.sites
    }

    /// The columns, with no values.
    pub fn columns(&self) -> Vec<Column> {
        self.arrange(self.kept.clone(), self.rows.clone())
    }

    pub(super) fn arrange(&self, mut columns: Vec<Column>, rows: Column) -> Vec<Column> {
        if rows.children.is_empty() {
            columns.extend(rows.is_wanted.then_some(rows));
            return columns;
        }
        let mut children: Vec<_> = rows.children.into_iter().map(Some).collect();
        columns.extend(self.order.iter().filter_map(|&index| children[index].take()));
        columns
    }
}

fn check_kept(own: &Way, rows: &Way) -> Result<(), Error> {
    let shared = own.iter().zip(rows).take_while(|(a, b)| a.0 == b.0).count();
    let problem = match (own.get(shared), rows.get(shared)) {
        _ if own.last().is_some_and(|(_, it)| matches!(it.kind, Kind::Struct(_))) => {
            "it is complex; name each of its fields"
        }
        (None, _) | (_, None) => "it is in the rows themselves",
        (Some(own), Some(rows)) if own.0 > rows.0 => "it comes after the rows",
        _ if own[shared..].iter().any(|(_, it)| it.is_array) => "it can occur several times",
        _ => return Ok(()),
    };
    Err(refused(format!("`{}` cannot be kept with each row: {problem}", selector(own))))
}
