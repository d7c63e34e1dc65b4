"""The paper's statements and this project's, each as a claim."""
