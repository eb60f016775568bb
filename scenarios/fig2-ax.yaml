# Do the paper's networks still starve links on 802.11ax? An aggregate lasts so long that the countdown
# hardly counts, which is BoE's own assumption.
phy: {standard: 802.11ax}
models: [dcf, boe, product-form]
sweep:
  topology: [fig2-1, fig2-2, fig2-3, fig2-4, fig2-5, fig2-6, fig2-7, fig2-8]
