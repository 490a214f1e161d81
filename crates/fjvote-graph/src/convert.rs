//! To and from petgraph graphs and sprs matrices.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, NodeIndexable};
use sprs::{CsMat, CsMatViewI, SpIndex};

use crate::{Edges, Error, Influence};

impl Influence {
    /// From any petgraph graph. Users are the node indices; an undirected edge influences both ways.
    ///
    /// # Errors
    /// As [`Influence::from_edges`].
    pub fn from_petgraph<G>(graph: G, mut weight: impl FnMut(G::EdgeRef) -> f64) -> Result<Self, Error>
    where
        G: IntoEdgeReferences + NodeIndexable + GraphProp,
    {
        let mut edges = Edges::default();
        for edge in graph.edge_references() {
            let (from, to) = (graph.to_index(edge.source()) as u32, graph.to_index(edge.target()) as u32);
            let weight = weight(edge);
            edges.push(from, to, weight);
            if !graph.is_directed() && from != to {
                edges.push(to, from, weight);
            }
        }
        Self::new(graph.node_bound(), edges)
    }

    /// A directed graph whose node indices are the users.
    ///
    /// # Panics
    /// If there are more edges than petgraph's `u32` indices can number.
    pub fn to_petgraph(&self) -> DiGraph<(), f64> {
        let mut graph = DiGraph::with_capacity(self.users(), self.edge_count());
        for _ in 0..self.users() {
            graph.add_node(());
        }
        graph.extend_with_edges(self.edges().map(|(from, to, weight)| (NodeIndex::from(from), to.into(), weight)));
        graph
    }

    /// From a square matrix whose entry (u, v) is the weight of `u → v`.
    ///
    /// # Errors
    /// If the matrix is not square, and as [`Influence::from_edges`].
    pub fn from_sprs<I: SpIndex, P: SpIndex>(matrix: CsMatViewI<'_, f64, I, P>) -> Result<Self, Error> {
        if matrix.rows() != matrix.cols() {
            return Err(Error::Malformed("an influence matrix must be square"));
        }
        let edges = matrix.iter().map(|(&weight, (from, to))| (from.index() as u32, to.index() as u32, weight));
        Self::from_edges(matrix.rows(), edges)
    }

    /// The matrix whose entry (u, v) is the weight of `u → v`, in compressed columns.
    pub fn to_sprs(&self) -> CsMat<f64> {
        let (offsets, sources, weights) = self.rows();
        let sources = sources.iter().map(|&source| source as usize).collect();
        CsMat::new_csc((self.users(), self.users()), offsets.to_vec(), sources, weights.to_vec())
    }
}
