export const variants = [{ variant: "strong" }, { task: "classes", variant: "strong" }];
