//! PlantUML and Mermaid sequence diagrams, alone or fenced in Markdown.
