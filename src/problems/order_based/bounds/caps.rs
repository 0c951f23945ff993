//! Limits on the number of links that a mixture of paths would pass. Three orders of several products
//! give one link on a product that they share, but half a path each gives one and a half.

use super::Clusters;
use crate::problems::order_based::orders::{Link, Orders};

/// No schedule has more than `most` links on these products.
#[derive(Clone)]
pub struct Cap {
    pub links: Vec<Link>,
    pub most: usize,
}

/// The caps that say more than "a link takes two ends": of single products, and of the clusters that the
/// longest setups form. Each needs a price, so there are no more of them than orders.
pub fn caps(orders: &Orders<'_>) -> Vec<Cap> {
    let (mut caps, mut clusters, mut most_alone) = (Vec::new(), Clusters::new(orders), vec![0]);
    for (link, wanting) in orders.wanting.iter().enumerate().skip(1) {
        let ends = wanting.iter().map(|&order| 1 + usize::from(orders.is_single[order])).sum::<usize>();
        let most = (ends / 2).min(wanting.len() - 1);
        most_alone.push(most);
        if 2 * most < ends {
            caps.push(Cap { links: vec![link], most });
        }
        let cluster = clusters.add(link);
        let most = cluster.most_links();
        if 2 * most < cluster.ends && most < cluster.links.iter().map(|&link| most_alone[link]).sum() {
            caps.push(Cap { links: cluster.links.clone(), most });
        }
        if caps.len() >= orders.count() {
            break;
        }
    }
    // No path has more links than this anyway.
    caps.retain(|cap| cap.most + 1 < orders.count());
    caps
}
