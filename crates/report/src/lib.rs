//! Tables, plots and HTML reports for premas.
