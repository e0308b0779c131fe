"""`planproof web`: the planner's page. It shows the report's own views, and adds what can be done."""
