// The types of @grafana/schema that the dashboards must satisfy.
import * as bargauge from "./node_modules/@grafana/schema/dist/types/raw/composable/bargauge/panelcfg/x/types.gen";
import * as stat from "./node_modules/@grafana/schema/dist/types/raw/composable/stat/panelcfg/x/types.gen";
import * as timeline from "./node_modules/@grafana/schema/dist/types/raw/composable/statetimeline/panelcfg/x/types.gen";
import * as timeseries from "./node_modules/@grafana/schema/dist/types/raw/composable/timeseries/panelcfg/x/types.gen";
import { Dashboard } from "./node_modules/@grafana/schema/dist/types/raw/dashboard/x/types.gen";

export interface Schemas {
  dashboard?: Dashboard;
  bargauge?: { options: bargauge.Options };
  stat?: { options: stat.Options };
  "state-timeline"?: { options: timeline.Options; custom: timeline.FieldConfig };
  timeseries?: { options: timeseries.Options; custom: timeseries.FieldConfig };
}
