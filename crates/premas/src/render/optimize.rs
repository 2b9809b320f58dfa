//! The answer of `optimize`.

use premas_syntax::{Item, fields};

use super::answer::{Render, Style, from_fields};
use super::pieces::{cells_item, cells_table, pieces_item, pieces_table};
use crate::{Optimum, Sense};

impl Render for Optimum {
    from_fields!();

    fn names(&self) -> &[String] {
        &self.optimum.names
    }

    fn fields(&self) -> Vec<(String, Item)> {
        fields![
            "optimum" => self.optimum.item(),
            "optimizer" => self.optimizer.item(),
            "not_attained" => self.not_attained.item(),
            "infeasible" => self.infeasible.item(),
            "unbounded" => self.unbounded.item(),
            "pieces" => pieces_item(&self.pieces),
            "optimizer_cells" => self.optimizer_cells.as_deref().map(cells_item),
            "cells" => self.cells,
        ]
    }

    fn head(&self, _: Style) -> String {
        let optimizers = match &self.optimizer_cells {
            Some(cells) => cells_table(cells, &self.variables[..self.parameters]),
            None => format!("  {}\n", self.optimizer),
        };
        let heading = if self.sense == Sense::Maximize { "maximum" } else { "minimum" };
        format!("{heading}\n{}attained at\n{optimizers}", pieces_table(&self.pieces, self.sense))
    }
}
