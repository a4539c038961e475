import { type Sample, copied, dice, isoDay, money, sampleProject } from "./sample";

const DEPARTMENTS = [
  "Board",
  "Bindery",
  "Editing",
  "Finance",
  "Maps",
  "Press",
  "Sales",
  "Shipping",
];
const UNSTAFFED = ["Archive", "Translation"];
const JOBS = ["ANALYST", "CLERK", "DESIGNER", "EDITOR", "PLANNER", "PRINTER"];
const FIRST_NAMES = "Ada Bao Chloé Dev Emeka Freya Goran Hana Inès Jonas Kenji Lucía".split(" ");
const LAST_NAMES = "Abara Berg Costa Dvořák Eze Fujita Grün Haddad Ito Jansen O'Neil".split(" ");
const EMPLOYEES = 120;
/** The planted loss: this employee has no department, and so no partition among them. */
const WITHOUT_DEPARTMENT = 77;

function employees() {
  const roll = dice(11);
  return Array.from({ length: EMPLOYEES }, (_, index) => {
    const id = index + 1;
    const leads = id <= DEPARTMENTS.length;
    const department = leads ? id : 2 + roll(DEPARTMENTS.length - 1);
    return [
      id,
      FIRST_NAMES[roll(FIRST_NAMES.length)] ?? "",
      LAST_NAMES[roll(LAST_NAMES.length)] ?? "",
      isoDay(2012, roll(4000)),
      leads ? "MANAGER" : (JOBS[roll(JOBS.length)] ?? ""),
      money((leads ? 700_000 : 280_000) + roll(3000) * 75),
      DEPARTMENTS[department - 1] === "Sales" ? money(5 * (1 + roll(5))) : "",
      id === 1 ? "" : leads ? 1 : department,
      id === WITHOUT_DEPARTMENT ? "" : department * 10,
    ];
  });
}

const byEmployee = [{ column: "employee_id" }];
const person = [
  ...copied("emp", { employee_id: "int" }),
  { name: "name", type: "text", value: "emp.first_name || ' ' || emp.last_name" },
];

export const staff: Sample = {
  id: "staff",
  story:
    "Employees and departments become one table for each query. One employee has no department.",
  project: sampleProject("Staff of a publisher", "sample_staff", {
    sources: {
      emp: { connection: "files", path: "employees.csv" },
      dept: { connection: "files", path: "departments.csv" },
    },
    tables: {
      employees: {
        from: "emp",
        columns: [
          ...person,
          ...copied("emp", {
            hire_date: "date",
            job: "text",
            salary: "decimal",
            commission: "decimal",
          }),
        ],
        partitionKey: ["employee_id"],
        accept: ["target-not-empty"],
      },
      employees_by_dept: {
        from: "emp",
        joins: [
          { source: "dept", kind: "left", on: [["emp.department_id", "dept.department_id"]] },
        ],
        columns: [
          ...copied("emp", { department_id: "int" }),
          { name: "department_name", type: "text", value: "dept.name", static: true },
          ...person,
          ...copied("emp", { hire_date: "date", salary: "decimal" }),
        ],
        partitionKey: ["department_id"],
        clustering: byEmployee,
        accept: ["null-key", "target-not-empty"],
      },
      employees_by_job: {
        from: "emp",
        columns: [
          ...copied("emp", { job: "text" }),
          ...person,
          ...copied("emp", { salary: "decimal" }),
        ],
        partitionKey: ["job"],
        clustering: byEmployee,
        accept: ["target-not-empty"],
      },
      employees_by_manager: {
        from: "emp",
        joins: [
          {
            source: "emp",
            as: "boss",
            kind: "inner",
            on: [["emp.manager_id", "boss.employee_id"]],
          },
        ],
        columns: [
          ...copied("emp", { manager_id: "int" }),
          {
            name: "manager",
            type: "text",
            value: "boss.first_name || ' ' || boss.last_name",
            static: true,
          },
          ...person,
        ],
        partitionKey: ["manager_id"],
        clustering: byEmployee,
        accept: ["unmatched", "target-not-empty"],
      },
    },
  }),
  files: () => ({
    "employees.csv": [
      "employee_id first_name last_name hire_date job salary commission manager_id department_id".split(
        " ",
      ),
      ...employees(),
    ],
    "departments.csv": [
      ["department_id", "name"],
      ...[...DEPARTMENTS, ...UNSTAFFED].map((name, index) => [(index + 1) * 10, name]),
    ],
  }),
};
