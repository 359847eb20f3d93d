//! The sequence diagram as SVG, Mermaid or PlantUML.
